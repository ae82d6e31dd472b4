// All of the AWS SDK that the CLI uses. The build replaces this module with a bundle of it, so the package brings no
// SDK to install, and a release of the SDK that drops a version of Node cannot reach its users.
export { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
export {
  GetDataQualityRuleRecommendationRunCommand,
  GetTableCommand,
  GlueClient,
  StartDataQualityRuleRecommendationRunCommand,
} from '@aws-sdk/client-glue';
export {
  DeleteObjectCommand,
  GetObjectCommand,
  type GetObjectCommandInput,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
export { DescribeExecutionCommand, SFNClient, StartExecutionCommand } from '@aws-sdk/client-sfn';
export { Upload } from '@aws-sdk/lib-storage';
